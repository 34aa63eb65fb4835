# Area weighting by sf, from files to standard output: Rscript _interpolate_aw.R SOURCE TARGET PROPERTY
arguments <- commandArgs(trailingOnly = TRUE)
source <- sf::read_sf(arguments[1])
target <- sf::read_sf(arguments[2])
moved <- suppressWarnings(sf::st_interpolate_aw(source[arguments[3]], target, extensive = TRUE))
write.csv(data.frame(estimate = moved[[arguments[3]]]), stdout())
