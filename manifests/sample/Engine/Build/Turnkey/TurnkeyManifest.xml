<?xml version="1.0" encoding="utf-8"?>
<TurnkeyManifest>
  <AdditionalManifests>
    <!-- Each console brings a manifest of its own. -->
    <Manifest>file:$(EngineDir)/Platforms/*/Build/Turnkey/TurnkeyManifest.xml</Manifest>
    <!-- A folder means the TurnkeyManifest.xml inside it. -->
    <Manifest>$(Share)</Manifest>
  </AdditionalManifests>
</TurnkeyManifest>
