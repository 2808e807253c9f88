<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="chiller" guid="consort-chiller-chiller" numberOfEventIndicators="1"
                     description="A chiller that fails at a critical load">
  <ModelExchange modelIdentifier="chiller" canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="chiller.c"/></SourceFiles>
  </ModelExchange>

  <UnitDefinitions>
    <Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit>
  </UnitDefinitions>

  <ModelVariables>
    <ScalarVariable name="Q_cooling" valueReference="1" causality="input"
                    description="The demand on it">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="chiller" valueReference="2" causality="output" variability="discrete"
                    description="Whether the chiller works">
      <Boolean/>
    </ScalarVariable>
    <ScalarVariable name="criticalLoad" valueReference="3" causality="parameter" variability="fixed"
                    description="The demand at which the chiller fails">
      <Real unit="W" start="23000"/>
    </ScalarVariable>
  </ModelVariables>

  <ModelStructure>
    <Outputs>
      <Unknown index="2" dependencies="1"/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="2"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
