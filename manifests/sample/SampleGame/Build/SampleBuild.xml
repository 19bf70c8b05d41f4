<?xml version="1.0" encoding="utf-8"?>
<BuildGraph xmlns="http://www.epicgames.com/BuildGraph">
  <Option Name="Platforms" DefaultValue="Android;Linux" Description="The platforms to package"/>
  <Option Name="Configuration" DefaultValue="Development" Restrict="Development|Test|Shipping" Description="How to build them"/>
  <Option Name="LogAnError" DefaultValue="false" Restrict="true|false" Description="Logs an error, which fails its node only on Horde"/>
  <Property Name="Output" Value="$(RootDir)/SampleGame/Saved/Packages"/>
  <Property Name="Archives"/>

  <Agent Name="Preparation" Type="Any">
    <Node Name="Write Version" Produces="#Version">
      <WriteTextFile File="$(Output)/Version.txt" Text="$(Configuration), change $(Change)" Tag="#Version"/>
    </Node>
    <Node Name="Check Content">
      <Log Message="LogContent: Error: a texture is missing" If="$(LogAnError)"/>
      <Wait Seconds="1"/>
    </Node>
  </Agent>

  <ForEach Name="Platform" Values="$(Platforms)">
    <Agent Name="$(Platform) Builder" Type="$(Platform)">
      <Node Name="Package $(Platform)" Requires="#Version;Check Content">
        <Command Name="BuildCookRun" Arguments="-project=SampleGame -platform=$(Platform) -clientconfig=$(Configuration)"/>
        <Copy Files="#Version" From="$(Output)" To="$(Output)/$(Platform)"/>
      </Node>
      <Node Name="Archive $(Platform)" Requires="Package $(Platform)">
        <Zip FromDir="$(Output)/$(Platform)" ZipFile="$(Output)/$(Platform).zip"/>
      </Node>
    </Agent>
    <Property Name="Archives" Value="$(Archives);Archive $(Platform)"/>
  </ForEach>

  <Aggregate Name="Everything" Requires="$(Archives)"/>
</BuildGraph>
