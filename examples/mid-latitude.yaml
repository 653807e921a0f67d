# A station in north-east Spain, talking to a satellite at 13° east.
# Try it with: covertkit solve examples/mid-latitude.yaml
# Keys that are left out keep their values from the paper's Table I.
alice_latitude_deg: 41
alice_longitude_deg: 2
bob_longitude_deg: 13
warden_longitudes_deg: [10, 14.5, 16]
alice_array: 6x3  # Six elements along the orbit, and three from south to north.
