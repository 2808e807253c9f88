<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="inverter" instantiationToken="consort-smart-grid-inverter"
                     description="An inverter with a PV array and a battery. Power into the grid is positive.">
  <CoSimulation modelIdentifier="inverter" canHandleVariableCommunicationStepSize="true"/>

  <UnitDefinitions>
    <Unit name="kW"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="kvar"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="kVA"><BaseUnit kg="1" m="2" s="-3" factor="1000"/></Unit>
    <Unit name="kWh"><BaseUnit kg="1" m="2" s="-2" factor="3600000"/></Unit>
    <Unit name="s"><BaseUnit s="1"/></Unit>
    <Unit name="1"><BaseUnit/></Unit>
  </UnitDefinitions>

  <DefaultExperiment stepSize="1"/>

  <ModelVariables>
    <Float64 name="time" valueReference="0" causality="independent" unit="s"/>

    <Float64 name="p_set_kw" valueReference="1" causality="input" unit="kW" start="0"
             description="Power asked of the battery, on top of the PV power; negative charges it"/>
    <Float64 name="q_set_kvar" valueReference="2" causality="input" unit="kvar" start="0"
             description="Reactive power asked for"/>
    <Float64 name="sun" valueReference="3" causality="input" unit="1" start="0" min="0" max="1"
             description="Irradiance, as a fraction of full sun"/>

    <Float64 name="p_kw" valueReference="4" causality="output" initial="exact" unit="kW" start="0"
             description="Active power injected"/>
    <Float64 name="q_kvar" valueReference="5" causality="output" initial="exact" unit="kvar" start="0"
             description="Reactive power injected"/>
    <Float64 name="soc" valueReference="6" causality="output" initial="exact" unit="1" start="0.8" min="0" max="1"
             description="The battery's state of charge"/>

    <Float64 name="rating_kva" valueReference="7" causality="parameter" variability="fixed" unit="kVA"
             start="1000" min="0" description="Limit on apparent power"/>
    <Float64 name="pv_kw" valueReference="8" causality="parameter" variability="fixed" unit="kW"
             start="300" min="0" description="PV power in full sun"/>
    <Float64 name="capacity_kwh" valueReference="9" causality="parameter" variability="fixed" unit="kWh"
             start="2000" min="0.001" description="Energy of the full battery"/>
    <Float64 name="tau" valueReference="10" causality="parameter" variability="fixed" unit="s"
             start="2" min="0.001" description="Time constant of the response"/>
  </ModelVariables>

  <ModelStructure>
    <Output valueReference="4" dependencies=""/>
    <Output valueReference="5" dependencies=""/>
    <Output valueReference="6" dependencies=""/>
  </ModelStructure>
</fmiModelDescription>
