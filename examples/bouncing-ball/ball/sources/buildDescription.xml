<?xml version="1.0" encoding="UTF-8"?>
<fmiBuildDescription fmiVersion="3.0">
  <BuildConfiguration modelIdentifier="ball">
    <SourceFileSet language="C99">
      <SourceFile name="ball.c"/>
      <PreprocessorDefinition name="FMI_VERSION" value="3"/>
    </SourceFileSet>
  </BuildConfiguration>
</fmiBuildDescription>
