<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="feeder" guid="consort-smart-grid-feeder"
                     description="AC power flow of the 33-bus feeder of Baran and Wu (1989, doi:10.1109/61.25627)">
  <CoSimulation modelIdentifier="feeder" canHandleVariableCommunicationStepSize="true"
                canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="feeder.c"/></SourceFiles>
  </CoSimulation>

  <UnitDefinitions>
    <Unit name="kW"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="kvar"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="pu"><BaseUnit/></Unit>
  </UnitDefinitions>

  <DefaultExperiment stepSize="1"/>

  <ModelVariables>
    <ScalarVariable name="load_factor" valueReference="0" causality="input"
                    description="Scales every load">
      <Real start="1"/>
    </ScalarVariable>
    <ScalarVariable name="loss_kw" valueReference="1" causality="output"
                    description="Active power lost in the lines">
      <Real unit="kW"/>
    </ScalarVariable>
    <ScalarVariable name="v_min" valueReference="2" causality="output"
                    description="Lowest voltage of any bus">
      <Real unit="pu"/>
    </ScalarVariable>
    <ScalarVariable name="v_min_bus" valueReference="3" causality="output" variability="discrete"
                    description="The bus that has it">
      <Integer/>
    </ScalarVariable>

    <!-- Power injected into the feeder at a bus -->
    <ScalarVariable name="p_kw[14]" valueReference="4" causality="input"><Real unit="kW" start="0"/></ScalarVariable>
    <ScalarVariable name="p_kw[18]" valueReference="5" causality="input"><Real unit="kW" start="0"/></ScalarVariable>
    <ScalarVariable name="p_kw[25]" valueReference="6" causality="input"><Real unit="kW" start="0"/></ScalarVariable>
    <ScalarVariable name="p_kw[30]" valueReference="7" causality="input"><Real unit="kW" start="0"/></ScalarVariable>
    <ScalarVariable name="p_kw[33]" valueReference="8" causality="input"><Real unit="kW" start="0"/></ScalarVariable>
    <ScalarVariable name="q_kvar[14]" valueReference="9" causality="input"><Real unit="kvar" start="0"/></ScalarVariable>
    <ScalarVariable name="q_kvar[18]" valueReference="10" causality="input"><Real unit="kvar" start="0"/></ScalarVariable>
    <ScalarVariable name="q_kvar[25]" valueReference="11" causality="input"><Real unit="kvar" start="0"/></ScalarVariable>
    <ScalarVariable name="q_kvar[30]" valueReference="12" causality="input"><Real unit="kvar" start="0"/></ScalarVariable>
    <ScalarVariable name="q_kvar[33]" valueReference="13" causality="input"><Real unit="kvar" start="0"/></ScalarVariable>

    <!-- Voltage magnitude at a bus -->
    <ScalarVariable name="v[14]" valueReference="14" causality="output"><Real unit="pu"/></ScalarVariable>
    <ScalarVariable name="v[18]" valueReference="15" causality="output"><Real unit="pu"/></ScalarVariable>
    <ScalarVariable name="v[25]" valueReference="16" causality="output"><Real unit="pu"/></ScalarVariable>
    <ScalarVariable name="v[30]" valueReference="17" causality="output"><Real unit="pu"/></ScalarVariable>
    <ScalarVariable name="v[33]" valueReference="18" causality="output"><Real unit="pu"/></ScalarVariable>
  </ModelVariables>

  <ModelStructure>
    <Outputs>
      <Unknown index="2"/><Unknown index="3"/><Unknown index="4"/>
      <Unknown index="15"/><Unknown index="16"/><Unknown index="17"/><Unknown index="18"/><Unknown index="19"/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="2"/><Unknown index="3"/><Unknown index="4"/>
      <Unknown index="15"/><Unknown index="16"/><Unknown index="17"/><Unknown index="18"/><Unknown index="19"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
