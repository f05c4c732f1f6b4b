# A gas pipeline
#
# A day of a 100 km gas pipeline: a compressor holds 70 bar, and a town draws an invented demand.
#     apwb run examples/pipeline.yaml --plot pipe.png --show pressure
#     apwb run examples/pipeline.yaml --plot day.png --show pressure --at 0,50e3,100e3
model: gas
gamma: 1                      # isothermal, as the ground keeps it
kappa: 1.4e5                  # m²/s²; P = kappa*density, so sound travels at 374 m/s
friction: {darcy: 0.01, diameter: 0.9}
# The steady flow of 200 kg/m²/s, along which density² falls by darcy*flux²/(diameter*kappa) a metre.
density: sqrt(50^2 - 0.01*200^2/(0.9*1.4e5)*x)
velocity: 200/density
boundary:
  - pressure: 7e6             # Pa
  - flux: {file: demand.csv}  # kg/m²/s; positive to the right, so it leaves here
domain: [0, 100e3]
cells: 200
t_end: 86400
times: [28800, 50400, 68400]  # 8:00, 14:00 and 19:00
