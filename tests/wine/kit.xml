<?xml version="1.0" encoding="utf-8"?>
<!-- WiX source of an installer that puts payload.txt into the folder that the property KITDIR names. -->
<Wix xmlns="http://schemas.microsoft.com/wix/2006/wi">
  <Product Id="*" Name="Kit" Version="1.0.0" Language="1033" Manufacturer="Sample"
           UpgradeCode="5B1F0C52-7A34-4D1E-9C57-2E8A6D40B913">
    <Package InstallerVersion="200" Compressed="yes" />
    <Media Id="1" Cabinet="kit.cab" EmbedCab="yes" />
    <Directory Id="TARGETDIR" Name="SourceDir">
      <Directory Id="KITDIR" Name="Kit">
        <Component Id="Payload" Guid="0D6C3E7B-91F2-4A58-B3D4-7C15E2A9F068">
          <File Id="Payload" Name="payload.txt" Source="payload.txt" KeyPath="yes" />
        </Component>
      </Directory>
    </Directory>
    <Feature Id="All" Level="1"><ComponentRef Id="Payload" /></Feature>
  </Product>
</Wix>
