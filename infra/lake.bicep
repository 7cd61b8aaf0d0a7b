// Adds the two containers, and the app's access to just those, to an account that exists already.
param lakeName string
param appPrincipalId string

@description('The lake\'s Event Grid system topic, with a system-assigned identity. An account can have only one.')
param existingTopicName string

var access = [
  { container: 'drops', role: '2a2b9908-6ea1-4ae2-8e65-a410df84e7d1' } // Storage Blob Data Reader
  { container: 'results', role: 'ba92f5b4-2d11-453d-a403-e96b0029c9fe' } // Storage Blob Data Contributor
]

resource lake 'Microsoft.Storage/storageAccounts@2024-01-01' existing = {
  name: lakeName

  resource blobs 'blobServices' existing = {
    name: 'default'
  }
}

resource containers 'Microsoft.Storage/storageAccounts/blobServices/containers@2024-01-01' = [
  for entry in access: {
    parent: lake::blobs
    name: entry.container
  }
]

resource appAccess 'Microsoft.Authorization/roleAssignments@2022-04-01' = [
  for (entry, index) in access: {
    scope: containers[index]
    name: guid(lake.id, entry.container, appPrincipalId)
    properties: {
      principalId: appPrincipalId
      principalType: 'ServicePrincipal'
      roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', entry.role)
    }
  }
]

@description('The lake\'s region, which its topic must share.')
param location string

resource newTopic 'Microsoft.EventGrid/systemTopics@2025-02-15' = if (empty(existingTopicName)) {
  name: 'evgt-${lakeName}'
  location: location
  identity: { type: 'SystemAssigned' }
  properties: {
    source: lake.id
    topicType: 'Microsoft.Storage.StorageAccounts'
  }
}

resource existingTopic 'Microsoft.EventGrid/systemTopics@2025-02-15' existing = if (!empty(existingTopicName)) {
  name: existingTopicName
}

output topicName string = empty(existingTopicName) ? newTopic.name : existingTopicName
output topicId string = empty(existingTopicName) ? newTopic.id : existingTopic.id
output topicPrincipalId string = empty(existingTopicName)
  ? newTopic!.identity.principalId
  : existingTopic!.identity.principalId
