# STORE&GO D7.5 (Böhm et al. 2018), section 5.3. It prices CO2 by the tonne, by its source, and gives it no learning curve.
# Its prices come from studies of 2003 to 2018. The shape of every distribution is assumed.
name: What CO2 adds to the cost of synthetic methane, by source

parameters:  # EUR/t
  biogas_price: {dist: triangular, min: 0, p50: 30, max: 90, note: "Centre and spread: Table 1-1"}
  bioethanol_price: {dist: triangular, min: 0, p50: 15, max: 25, note: "Centre and spread: Table 1-1"}
  air_price: {dist: triangular, min: 80, p50: 230, max: 480, note: "Centre and spread: Table 1-1"}
  ammonia_price: {dist: uniform, min: 12, max: 54, note: &sectors "Spread: Table 5-2. Centre: assumed half way"}
  steel_price: {dist: uniform, min: 16, max: 83, note: *sectors}
  cement_price: {dist: uniform, min: 22, max: 82, note: *sectors}
  co2_use: 44.01 / 16.04 / 15.42  # t for a MWh of methane: a molecule for a molecule, at the higher heating value

outputs:
  biogas: {formula: co2_use * biogas_price, unit: EUR/MWh}
  bioethanol: {formula: co2_use * bioethanol_price, unit: EUR/MWh}
  air: {formula: co2_use * air_price, unit: EUR/MWh}
  ammonia: {formula: co2_use * ammonia_price, unit: EUR/MWh}
  steel: {formula: co2_use * steel_price, unit: EUR/MWh}
  cement: {formula: co2_use * cement_price, unit: EUR/MWh}
  # The top of the range for biogas: 0.12 EUR for a cubic metre of methane, from raw gas with 40% CO2 at 1.977 kg/m3.
  upgrading: {formula: 0.12 * 60% / 40% / 0.001977, unit: EUR/t}

labels:
  biogas: what CO2 from biogas adds
  bioethanol: what CO2 from bioethanol adds
  air: what CO2 from the air adds
  ammonia: what CO2 from ammonia plants adds
  steel: what CO2 from steelworks adds
  cement: what CO2 from cement works adds
  upgrading: the cost of CO2 from upgrading biogas
  biogas_price: the price of CO2 from biogas
  bioethanol_price: the price of CO2 from bioethanol
  air_price: the price of CO2 from the air
  ammonia_price: the price of CO2 from ammonia plants
  steel_price: the price of CO2 from steelworks
  cement_price: the price of CO2 from cement works
