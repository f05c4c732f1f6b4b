# Monai valley
#
# A 1:400 model of the 1993 Okushiri tsunami, which runs up a gully. The data are not ours:
# docs/measurements.md says who measured them, where to get them, and how to run this case.
model: shallow-water
bed: {file: data/monai/Benchmark_2_Bathymetry.txt.gz, scale: -1}   # the file has depths
level: 0
friction: {manning: 0.01}
boundary:
  left: {level: {file: data/monai/Benchmark_2_input.txt}}
  right: wall
  bottom: wall
  top: wall
gauges: {ch5: [4.521, 1.196], ch7: [4.521, 1.696], ch9: [4.521, 2.196]}
domain: [[0, 5.488], [0, 3.402]]
cells: [196, 122]
t_end: 22.5
