<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="room" guid="consort-chiller-room" numberOfEventIndicators="2"
                     description="The air, the chiller and the safety switch of a machine room">
  <ModelExchange modelIdentifier="room" canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="room.c"/></SourceFiles>
  </ModelExchange>

  <UnitDefinitions>
    <Unit name="W"><BaseUnit kg="1" m="2" s="-3"/></Unit>
    <Unit name="degC"><BaseUnit K="1" offset="273.15"/></Unit>
    <Unit name="K/s"><BaseUnit K="1" s="-1"/></Unit>
    <Unit name="kg"><BaseUnit kg="1"/></Unit>
    <Unit name="J/(kg.K)"><BaseUnit m="2" s="-2" K="-1"/></Unit>
  </UnitDefinitions>

  <ModelVariables>
    <ScalarVariable name="T_air" valueReference="0" initial="exact"
                    description="The outlet temperature once the chiller has failed">
      <Real unit="degC" start="24"/>
    </ScalarVariable>
    <ScalarVariable name="der(T_air)" valueReference="1">
      <Real unit="K/s" derivative="1"/>
    </ScalarVariable>
    <ScalarVariable name="P_load" valueReference="4" causality="input"
                    description="Drawn by the machines">
      <Real unit="W" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="T_out" valueReference="5" causality="output"
                    description="Of the air that leaves the racks">
      <Real unit="degC"/>
    </ScalarVariable>
    <ScalarVariable name="Q_cooling" valueReference="6" causality="output"
                    description="The demand on the chiller, met or not">
      <Real unit="W"/>
    </ScalarVariable>
    <ScalarVariable name="chiller" valueReference="7" causality="output" variability="discrete"
                    description="Whether the chiller works">
      <Boolean/>
    </ScalarVariable>
    <ScalarVariable name="power" valueReference="8" causality="output" variability="discrete"
                    description="Whether the machines have power">
      <Boolean/>
    </ScalarVariable>
    <ScalarVariable name="T_in" valueReference="9" causality="parameter" variability="fixed"
                    description="Of the air that the chiller supplies">
      <Real unit="degC" start="24"/>
    </ScalarVariable>
    <ScalarVariable name="m_air" valueReference="10" causality="parameter" variability="fixed"
                    description="The mass of the air in the room">
      <Real unit="kg" start="294"/>
    </ScalarVariable>
    <ScalarVariable name="C_p" valueReference="11" causality="parameter" variability="fixed"
                    description="Its specific heat">
      <Real unit="J/(kg.K)" start="1006"/>
    </ScalarVariable>
    <ScalarVariable name="alpha" valueReference="12" causality="parameter" variability="fixed"
                    description="The heat of other devices, as a share of P_load">
      <Real start="0.2"/>
    </ScalarVariable>
    <ScalarVariable name="eta" valueReference="13" causality="parameter" variability="fixed"
                    description="The efficiency of the cooling coil">
      <Real start="0.9"/>
    </ScalarVariable>
    <ScalarVariable name="criticalLoad" valueReference="14" causality="parameter" variability="fixed"
                    description="The demand at which the chiller fails">
      <Real unit="W" start="23000"/>
    </ScalarVariable>
    <ScalarVariable name="tempThreshold" valueReference="15" causality="parameter" variability="fixed"
                    description="The temperature at which the power is cut">
      <Real unit="degC" start="40"/>
    </ScalarVariable>
  </ModelVariables>

  <ModelStructure>
    <Outputs>
      <Unknown index="4" dependencies="3"/>
      <Unknown index="5" dependencies="3"/>
      <Unknown index="6" dependencies="3"/>
      <Unknown index="7" dependencies="3"/>
    </Outputs>
    <Derivatives><Unknown index="2"/></Derivatives>
    <InitialUnknowns>
      <Unknown index="2"/>
      <Unknown index="4"/>
      <Unknown index="5"/>
      <Unknown index="6"/>
      <Unknown index="7"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
