<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="airpath" guid="consort-engine-airpath"
                     description="The throttle, manifolds, crankshaft and brake of a 2 litre engine">
  <CoSimulation modelIdentifier="airpath" canHandleVariableCommunicationStepSize="false"
                canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="airpath.c"/></SourceFiles>
  </CoSimulation>

  <UnitDefinitions>
    <Unit name="Pa"><BaseUnit kg="1" m="-1" s="-2"/></Unit>
    <Unit name="kg"><BaseUnit kg="1"/></Unit>
    <Unit name="rad/s"><BaseUnit s="-1" rad="1"/></Unit>
    <Unit name="N.m"><BaseUnit kg="1" m="2" s="-2"/></Unit>
    <Unit name="N.m.s"><BaseUnit kg="1" m="2" s="-1"/></Unit>
    <Unit name="s"><BaseUnit s="1"/></Unit>
    <Unit name="kg.m2"><BaseUnit kg="1" m="2"/></Unit>
  </UnitDefinitions>

  <DefaultExperiment stepSize="1e-4"/>

  <ModelVariables>
    <ScalarVariable name="intake_pressure" valueReference="0" causality="output" initial="exact"
                    description="In the intake manifold">
      <Real unit="Pa" start="45000" min="1000"/>
    </ScalarVariable>
    <ScalarVariable name="exhaust_pressure" valueReference="1" causality="output" initial="exact"
                    description="In the exhaust manifold">
      <Real unit="Pa" start="101325" min="1000"/>
    </ScalarVariable>
    <ScalarVariable name="speed" valueReference="2" causality="output" initial="exact"
                    description="Of the crankshaft">
      <Real unit="rad/s" start="210" min="0"/>
    </ScalarVariable>
    <ScalarVariable name="torque" valueReference="3" causality="output" initial="exact"
                    description="Of the cylinders less friction, smoothed by two lags of 10 ms">
      <Real unit="N.m" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="intake_mass" valueReference="5" causality="input"
                    description="Drawn by all cylinders since the start">
      <Real unit="kg" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="exhaust_mass" valueReference="6" causality="input"
                    description="Pushed out by all cylinders since the start">
      <Real unit="kg" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="impulse" valueReference="7" causality="input"
                    description="The integral of the torque of all cylinders since the start">
      <Real unit="N.m.s" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="throttle_before" valueReference="8" causality="parameter" variability="fixed"
                    description="The open share of the throttle before the tip-in">
      <Real start="0.05" min="0" max="1"/>
    </ScalarVariable>
    <ScalarVariable name="throttle_after" valueReference="9" causality="parameter" variability="fixed"
                    description="The open share after it">
      <Real start="0.6" min="0" max="1"/>
    </ScalarVariable>
    <ScalarVariable name="tip_in" valueReference="10" causality="parameter" variability="fixed"
                    description="When the throttle starts to move, which takes 0.1 s">
      <Real unit="s" start="0.2"/>
    </ScalarVariable>
    <ScalarVariable name="inertia" valueReference="11" causality="parameter" variability="fixed"
                    description="Of the crankshaft, flywheel and brake">
      <Real unit="kg.m2" start="0.3" min="0.01"/>
    </ScalarVariable>
    <ScalarVariable name="brake" valueReference="12" causality="parameter" variability="fixed"
                    description="The load in N m, over the square of the speed in rad/s">
      <Real start="1.2e-3" min="0"/>
    </ScalarVariable>
  </ModelVariables>

  <ModelStructure>
    <Outputs>
      <Unknown index="1" dependencies=""/>
      <Unknown index="2" dependencies=""/>
      <Unknown index="3" dependencies=""/>
      <Unknown index="4" dependencies=""/>
    </Outputs>
  </ModelStructure>
</fmiModelDescription>
