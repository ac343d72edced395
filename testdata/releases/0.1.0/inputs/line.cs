<?xml version="1.0" encoding="UTF-8"?>
<compressorStations xmlns="http://gaslib.zib.de/CompressorStations">
  <compressorStation id="station">
    <compressors>
      <turboCompressor id="turbo" drive="turbine">
        <speedMin unit="per_min" value="4000"/><speedMax unit="per_min" value="8000"/>
        <eta_ad_isoline_coeff_1 value="0.6"/><eta_ad_isoline_coeff_4 value="0.4"/><eta_ad_isoline_coeff_7 value="-0.2"/>
      </turboCompressor>
      <pistonCompressor id="piston" drive="steam"><adiabaticEfficiency value="0.9"/></pistonCompressor>
    </compressors>
    <drives>
      <gasTurbine id="turbine"><power_fun_coeff_2 value="0.5"/><power_fun_coeff_4 value="-20"/></gasTurbine>
      <steamTurbine id="steam"><powerMax unit="kW" value="1000"/></steamTurbine>
    </drives>
    <configurations>
      <configuration confId="1"><stage><compressor id="piston"/></stage></configuration>
      <configuration confId="2"><stage><compressor id="turbo"/><compressor id="piston"/></stage></configuration>
    </configurations>
  </compressorStation>
</compressorStations>
