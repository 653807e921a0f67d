# An array that could be built, under a sky with little scattering.
element_spacing_wavelengths: 11  # About the width of a 32 dBi element.
rician_k: 100  # A plain ratio, which is 20 dB.
antenna_patterns: itu
epsilon_warden: 2.5e-3  # A quarter of 0.01, so that the four wardens gain at most 0.01 together.
