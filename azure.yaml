name: market-discovery
# Earlier versions of "azd down" delete every resource group that was deployed into, a lake's too.
requiredVersions:
  azd: ">= 1.24.1"
services:
  functions:
    project: ./functions
    language: dotnet
    host: function
hooks:
  # Fails where a package feed substitutes a version, which can leave the host unable to load the app.
  prepackage:
    posix:
      shell: sh
      run: dotnet build functions -c Release -p:Deploy=true --force
    windows:
      shell: pwsh
      run: dotnet build functions -c Release -p:Deploy=true --force
  # Event Grid checks the webhook when it subscribes, and the webhook exists only once the code is deployed.
  postdeploy:
    posix:
      shell: sh
      run: az deployment group create --subscription "$AZURE_SUBSCRIPTION_ID" --resource-group "$AZURE_RESOURCE_GROUP" --template-file infra/drops-subscription.bicep --parameters appName="$FUNCTION_APP" topicName="$STORAGE_TOPIC" storageName="$STORAGE_ACCOUNT" --output none
    windows:
      shell: pwsh
      run: az deployment group create --subscription $env:AZURE_SUBSCRIPTION_ID --resource-group $env:AZURE_RESOURCE_GROUP --template-file infra/drops-subscription.bicep --parameters appName=$env:FUNCTION_APP topicName=$env:STORAGE_TOPIC storageName=$env:STORAGE_ACCOUNT --output none
