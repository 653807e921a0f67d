# A station that could be built: 64 dishes with room to stand, and the errors that its design must allow for.
# Save a design that is unaware of them, and audit it in this world:
#   covertkit solve examples/real-station.yaml --output unaware.json
#     --set calibration_error=0 --set shared_scattering=0 --set warden_position_error_deg=0
#   covertkit audit unaware.json
#     --set calibration_error=0.1 --set shared_scattering=0.3 --set warden_position_error_deg=0.02
alice_layout: sunflower  # A grid this wide would have grating lobes.
element_spacing_wavelengths: 16  # A 32 dBi element needs at least 11.2.
calibration_error: 0.1  # About 4 degrees of phase and 0.6 dB of gain on each element.
shared_scattering: 0.3
warden_position_error_deg: 0.02
