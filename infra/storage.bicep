@minLength(13)
@maxLength(13)
param suffix string
param location string
param tags object
param deployerId string
param deployerType string

var appContainers = ['drops', 'results', 'runs', 'work', 'dead-letters']
var appQueues = ['webjobs-blobtrigger-poison', 'lake-events', 'lake-events-poison', 'reminders', 'reminders-poison']
var blobDataContributor = 'ba92f5b4-2d11-453d-a403-e96b0029c9fe'
var packageContainer = 'deployment'

resource account 'Microsoft.Storage/storageAccounts@2024-01-01' = {
  name: 'stmarket${suffix}'
  location: location
  tags: tags
  kind: 'StorageV2'
  sku: { name: 'Standard_LRS' }
  properties: {
    allowSharedKeyAccess: false
    allowBlobPublicAccess: false
    defaultToOAuthAuthentication: true
    minimumTlsVersion: 'TLS1_2'
    supportsHttpsTrafficOnly: true
  }

  resource blobs 'blobServices' = {
    name: 'default'

    resource containers 'containers' = [
      for name in concat(appContainers, [packageContainer]): {
        name: name
        properties: { publicAccess: 'None' }
      }
    ]
  }

  resource queueService 'queueServices' = {
    name: 'default'

    resource queues 'queues' = [for name in appQueues: { name: name }]
  }

  // A run may take six days at most, so nothing that old is still in use.
  resource lifecycle 'managementPolicies' = {
    name: 'default'
    properties: {
      policy: {
        rules: [
          {
            name: 'clearWorkingFiles'
            enabled: true
            type: 'Lifecycle'
            definition: {
              filters: { blobTypes: ['blockBlob'], prefixMatch: ['work/'] }
              actions: { baseBlob: { delete: { daysAfterModificationGreaterThan: 7 } } }
            }
          }
        ]
      }
    }
  }
}

resource deployerAccess 'Microsoft.Authorization/roleAssignments@2022-04-01' = if (!empty(deployerId)) {
  scope: account
  name: guid(account.id, deployerId, blobDataContributor)
  properties: {
    principalId: deployerId
    principalType: deployerType
    roleDefinitionId: subscriptionResourceId('Microsoft.Authorization/roleDefinitions', blobDataContributor)
  }
}

resource topic 'Microsoft.EventGrid/systemTopics@2025-02-15' = {
  name: 'evgt-market-${suffix}'
  location: location
  tags: tags
  identity: { type: 'SystemAssigned' }
  properties: {
    source: account.id
    topicType: 'Microsoft.Storage.StorageAccounts'
  }
}

output name string = account.name
output id string = account.id
output topicName string = topic.name
output topicId string = topic.id
output topicPrincipalId string = topic.identity.principalId
output packageContainer string = packageContainer
