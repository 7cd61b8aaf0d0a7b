// Events that go to a queue in the app's own account. A blob trigger would not hear of renames and deletions.
param topicName string
param storageId string
param eventTypes string[]

var queue = 'lake-events'

resource topic 'Microsoft.EventGrid/systemTopics@2025-02-15' existing = {
  name: topicName

  resource drops 'eventSubscriptions' = {
    name: 'market-discovery-drops'
    properties: {
      deliveryWithResourceIdentity: {
        identity: { type: 'SystemAssigned' }
        destination: {
          endpointType: 'StorageQueue'
          properties: { resourceId: storageId, queueName: queue }
        }
      }
      deadLetterWithResourceIdentity: {
        identity: { type: 'SystemAssigned' }
        deadLetterDestination: {
          endpointType: 'StorageBlob'
          properties: { resourceId: storageId, blobContainerName: 'dead-letters' }
        }
      }
      filter: {
        includedEventTypes: map(eventTypes, type => 'Microsoft.Storage.${type}')
        subjectBeginsWith: '/blobServices/default/containers/drops/'
      }
    }
  }
}
