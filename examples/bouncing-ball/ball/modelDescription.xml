<?xml version="1.0" encoding="UTF-8"?>
<fmiModelDescription fmiVersion="3.0" modelName="ball" instantiationToken="consort-bouncing-ball"
                     description="A ball that falls, bounces, and comes to rest.">
  <ModelExchange modelIdentifier="ball" needsCompletedIntegratorStep="true"/>
  <CoSimulation modelIdentifier="ball" canHandleVariableCommunicationStepSize="true" canGetAndSetFMUState="true"
                hasEventMode="true" mightReturnEarlyFromDoStep="true"/>

  <UnitDefinitions>
    <Unit name="s"><BaseUnit s="1"/></Unit>
    <Unit name="m"><BaseUnit m="1"/></Unit>
    <Unit name="m/s"><BaseUnit m="1" s="-1"/></Unit>
    <Unit name="m/s2"><BaseUnit m="1" s="-2"/></Unit>
  </UnitDefinitions>

  <DefaultExperiment stopTime="3" stepSize="0.1"/>

  <ModelVariables>
    <Float64 name="h" valueReference="0" causality="output" initial="exact" start="1" unit="m"
             description="Height"/>
    <Float64 name="v" valueReference="1" causality="output" initial="exact" start="0" unit="m/s"
             description="Upward speed"/>
    <Float64 name="der(h)" valueReference="2" derivative="0" unit="m/s"/>
    <Float64 name="der(v)" valueReference="3" derivative="1" unit="m/s2"/>
    <Float64 name="gap" valueReference="4" unit="m" description="Changes sign at an impact"/>
    <Float64 name="g" valueReference="5" causality="parameter" variability="fixed" start="9.81" unit="m/s2"/>
    <Float64 name="e" valueReference="6" causality="parameter" variability="fixed" start="0.7" min="0" max="1"
             description="The part of its speed that the ball keeps at an impact"/>
    <Float64 name="v_rest" valueReference="7" causality="parameter" variability="fixed" start="0.1" unit="m/s"
             description="A ball that would bounce more slowly stays down"/>
    <Int32 name="kicks" valueReference="8" causality="input" start="0" description="The number of kicks so far"/>
    <Float64 name="kick_speed" valueReference="9" causality="parameter" variability="fixed" start="3" unit="m/s"/>
    <Int32 name="bounces" valueReference="10" causality="output"/>
    <Boolean name="rests" valueReference="11" causality="output"/>
    <Float64 name="time" valueReference="13" causality="independent" unit="s"/>
  </ModelVariables>

  <ModelStructure>
    <Output valueReference="0" dependencies=""/>
    <Output valueReference="1" dependencies="8"/>
    <Output valueReference="10" dependencies=""/>
    <Output valueReference="11" dependencies="8"/>
    <ContinuousStateDerivative valueReference="2"/>
    <ContinuousStateDerivative valueReference="3"/>
    <InitialUnknown valueReference="2"/>
    <InitialUnknown valueReference="3"/>
    <InitialUnknown valueReference="10"/>
    <InitialUnknown valueReference="11"/>
    <EventIndicator valueReference="4"/>
  </ModelStructure>
</fmiModelDescription>
