targetScope = 'subscription'

@description('The azd environment. It names the resource group.')
@minLength(1)
@maxLength(60)
param environmentName string

@description('A region that has Flex Consumption.')
param location string

@description('The memory of an instance: 2048 MB has one core, 4096 MB two.')
@allowed([2048, 4096])
param instanceMemoryMB int = 2048

@description('The most instances that the app scales out to.')
@minValue(1)
@maxValue(1000)
param maximumInstanceCount int = 40

var tags = { 'azd-env-name': environmentName }
var suffix = uniqueString(subscription().id, environmentName, location)

resource group 'Microsoft.Resources/resourceGroups@2024-03-01' = {
  name: 'rg-${environmentName}'
  location: location
  tags: tags
}

module storage 'storage.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    tags: tags
  }
}

module app 'app.bicep' = {
  scope: group
  params: {
    suffix: suffix
    location: location
    tags: tags
    storageName: storage.outputs.name
    packageContainer: storage.outputs.packageContainer
    instanceMemoryMB: instanceMemoryMB
    maximumInstanceCount: maximumInstanceCount
  }
}

output AZURE_RESOURCE_GROUP string = group.name
output FUNCTION_APP string = app.outputs.name
output STORAGE_ACCOUNT string = storage.outputs.name
output STORAGE_TOPIC string = storage.outputs.topicName
