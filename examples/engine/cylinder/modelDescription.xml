<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="2.0" modelName="cylinder" guid="consort-engine-cylinder"
                     description="One 0.5 litre cylinder of a four-stroke spark-ignition engine">
  <CoSimulation modelIdentifier="cylinder" canHandleVariableCommunicationStepSize="true"
                canNotUseMemoryManagementFunctions="true">
    <SourceFiles><File name="cylinder.c"/></SourceFiles>
  </CoSimulation>

  <UnitDefinitions>
    <Unit name="Pa"><BaseUnit kg="1" m="-1" s="-2"/></Unit>
    <Unit name="kg"><BaseUnit kg="1"/></Unit>
    <Unit name="rad/s"><BaseUnit s="-1" rad="1"/></Unit>
    <Unit name="N.m"><BaseUnit kg="1" m="2" s="-2"/></Unit>
    <Unit name="N.m.s"><BaseUnit kg="1" m="2" s="-1"/></Unit>
    <Unit name="deg"><BaseUnit rad="1" factor="0.017453292519943295"/></Unit>
    <Unit name="J"><BaseUnit kg="1" m="2" s="-2"/></Unit>
    <Unit name="J/kg"><BaseUnit m="2" s="-2"/></Unit>
  </UnitDefinitions>

  <DefaultExperiment stepSize="2e-5"/>

  <ModelVariables>
    <ScalarVariable name="intake_mass" valueReference="0" causality="output" initial="exact"
                    description="Drawn from the intake manifold since the start">
      <Real unit="kg" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="exhaust_mass" valueReference="1" causality="output" initial="exact"
                    description="Pushed into the exhaust manifold since the start">
      <Real unit="kg" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="impulse" valueReference="2" causality="output" initial="exact"
                    description="The integral of the torque since the start">
      <Real unit="N.m.s" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="angle" valueReference="3" causality="local"
                    description="Of the crank; a power stroke begins at each multiple of 720">
      <Real unit="deg"/>
    </ScalarVariable>
    <ScalarVariable name="mass" valueReference="4" causality="local"
                    description="Of the gas in the cylinder">
      <Real unit="kg"/>
    </ScalarVariable>
    <ScalarVariable name="fresh_mass" valueReference="5" causality="local"
                    description="The part of it that has not burnt">
      <Real unit="kg"/>
    </ScalarVariable>
    <ScalarVariable name="energy" valueReference="6" causality="local"
                    description="Its internal energy">
      <Real unit="J"/>
    </ScalarVariable>
    <ScalarVariable name="pressure" valueReference="7" causality="output"
                    description="In the cylinder">
      <Real unit="Pa"/>
    </ScalarVariable>
    <ScalarVariable name="torque" valueReference="8" causality="output"
                    description="Of the gas on the crank">
      <Real unit="N.m"/>
    </ScalarVariable>
    <ScalarVariable name="intake_pressure" valueReference="9" causality="input"
                    description="In the intake manifold">
      <Real unit="Pa" start="1e5"/>
    </ScalarVariable>
    <ScalarVariable name="exhaust_pressure" valueReference="10" causality="input"
                    description="In the exhaust manifold">
      <Real unit="Pa" start="1e5"/>
    </ScalarVariable>
    <ScalarVariable name="speed" valueReference="11" causality="input"
                    description="Of the crankshaft">
      <Real unit="rad/s" start="200"/>
    </ScalarVariable>
    <ScalarVariable name="phase" valueReference="12" causality="parameter" variability="fixed"
                    description="The angle at the start">
      <Real unit="deg" start="0"/>
    </ScalarVariable>
    <ScalarVariable name="substeps" valueReference="13" causality="parameter" variability="fixed"
                    description="Runge-Kutta steps in each communication step">
      <Integer start="25" min="1"/>
    </ScalarVariable>
    <ScalarVariable name="compression_ratio" valueReference="14" causality="parameter" variability="fixed"
                    description="The largest volume over the smallest">
      <Real start="10" min="2"/>
    </ScalarVariable>
    <ScalarVariable name="spark" valueReference="15" causality="parameter" variability="fixed"
                    description="The angle at which the charge starts to burn">
      <Real unit="deg" start="700" min="630" max="750"/>
    </ScalarVariable>
    <ScalarVariable name="intake_closes" valueReference="16" causality="parameter" variability="fixed"
                    description="The angle at which the intake valve closes">
      <Real unit="deg" start="590" min="500" max="630"/>
    </ScalarVariable>
    <ScalarVariable name="charge_heat" valueReference="17" causality="parameter" variability="fixed"
                    description="Released by burning fresh charge; 0 for a motored engine">
      <Real unit="J/kg" start="2.5e6" min="0"/>
    </ScalarVariable>
    <ScalarVariable name="wall_loss" valueReference="18" causality="parameter" variability="fixed"
                    description="Scales the heat flow into the walls; 0 for none">
      <Real start="1" min="0"/>
    </ScalarVariable>
  </ModelVariables>

  <ModelStructure>
    <Outputs>
      <Unknown index="1" dependencies=""/>
      <Unknown index="2" dependencies=""/>
      <Unknown index="3" dependencies=""/>
      <Unknown index="8" dependencies=""/>
      <Unknown index="9" dependencies=""/>
    </Outputs>
    <InitialUnknowns>
      <Unknown index="8"/>
      <Unknown index="9"/>
    </InitialUnknowns>
  </ModelStructure>
</fmiModelDescription>
