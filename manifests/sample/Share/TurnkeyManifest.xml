<?xml version="1.0" encoding="utf-8"?>
<TurnkeyManifest>
  <AdditionalManifests>
    <Manifest>$(ThisManifestDir)/Android</Manifest>
  </AdditionalManifests>

  <FileSource>
    <Platform>Linux</Platform>
    <Type>Full</Type>
    <Version>$(Ver)</Version>
    <Name>Sample toolchain $(Ver)</Name>
    <Source>fileexpansion:$(ThisManifestDir)/Linux/$[Ver].zip</Source>
  </FileSource>

  <!-- One entry serves every platform: a folder with a setup script is an AutoSDK, and all of it is fetched. -->
  <FileSource>
    <Platform>listexpansion:Plat=$(AutoSDKPlatforms)</Platform>
    <Type>AutoSdk</Type>
    <Version>$(Ver)</Version>
    <Name>Sample AutoSDK $(Ver)</Name>
    <Source CopyOverride="$(ThisManifestDir)/AutoSDK/Host$(HOST_PLATFORM_NAME)/$(Plat)/$(Version)/...">
      fileexpansion:$(ThisManifestDir)/AutoSDK/Host$(HOST_PLATFORM_NAME)/$(Plat)/$[Ver]/setup.*
    </Source>
  </FileSource>

  <!-- The asset packs of each build. -->
  <FileSource>
    <Type>Misc</Type>
    <Project>SampleGame</Project>
    <Version>$(Ver)</Version>
    <Name>$(Pack)</Name>
    <Source>fileexpansion:$(ThisManifestDir)/Builds/$[Ver]/Packs/$[Pack].zip</Source>
  </FileSource>
</TurnkeyManifest>
