<?xml version="1.0" encoding="UTF-8"?>
<fmiBuildDescription fmiVersion="3.0">
  <BuildConfiguration modelIdentifier="inverter">
    <SourceFileSet language="C99">
      <SourceFile name="inverter.c"/>
    </SourceFileSet>
  </BuildConfiguration>
</fmiBuildDescription>
