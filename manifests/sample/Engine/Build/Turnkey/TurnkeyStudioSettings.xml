<?xml version="1.0" encoding="utf-8"?>
<TurnkeyManifest>
  <SavedSettings>
    <!-- A real studio names its share here, once for each HostPlatform. -->
    <SavedSetting>
      <Variable>Share</Variable>
      <Value>file:$(EngineDir)/../Share</Value>
    </SavedSetting>
    <SavedSetting>
      <Variable>Studio_FullInstallPlatforms</Variable>
      <Value>All</Value>
    </SavedSetting>
    <SavedSetting>
      <Variable>Studio_AutoSdkPlatforms</Variable>
      <Value>Linux</Value>
    </SavedSetting>
  </SavedSettings>
</TurnkeyManifest>
