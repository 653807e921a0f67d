format: 3
alice_latitude_deg: 0.0  # Alice's latitude
alice_longitude_deg: 90.0  # Alice's longitude
bob_longitude_deg: 90.0  # Bob's longitude
bob_latitude_deg: 0.0  # Bob's latitude
warden_longitudes_deg: [91.5, 89.0]  # Wardens' longitudes
warden_latitudes_deg: []  # Wardens' latitudes
earth_radius_km: 6378.0  # Earth's radius
satellite_altitude_km: 36000.0  # Satellites' altitude
max_power_dbm: 50.0  # Power limit
noise_dbm: -90.0  # Nominal noise
noise_uncertainty: 1.5  # Noise uncertainty
epsilon_warden: 0.01  # Covertness level
epsilon_bob: 0.01  # Allowed outage
warden_test: "power"  # Wardens' test
warden_samples: 10000  # Wardens' samples
alice_array: [3, 2]  # Alice's array (x, z)
alice_layout: "sunflower"  # Alice's layout
satellite_array: [4, 4]  # Satellites' array (x, z)
element_spacing_wavelengths: 16.0  # Element spacing
carrier_ghz: 18.0  # Carrier frequency
rician_k: 7.0  # Rician factor
error_radius_bob: 0.0  # Bob's error radius
error_radius_warden: 0.0  # Wardens' error radius
calibration_error: 0.1  # Calibration error
shared_scattering: 0.3  # Shared scattering
warden_position_error_deg: 0.02  # Wardens' position error
antenna_patterns: "paper"  # Pattern formulas
satellite_pointing: "alice"  # Satellites point at
alice_max_gain_dbi: 32.0  # Alice's peak gain
main_lobe_edge_deg: 1.0  # Alice's main-lobe edge
satellite_max_gain_dbi: 32.0  # Satellites' peak gain
satellite_half_beamwidth_deg: 0.4  # Satellites' half-beamwidth
near_sidelobe_db: -6.75  # Near side-lobe level
far_sidelobe_dbi: 0.0  # Far side-lobe level
