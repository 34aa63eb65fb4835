# Area weighting by sf, from files to standard output: Rscript _interpolate_aw.R SOURCE TARGET PROPERTY
arguments <- commandArgs(trailingOnly = TRUE)
source <- sf::st_read(arguments[1], quiet = TRUE)
target <- sf::st_read(arguments[2], quiet = TRUE)
moved <- suppressWarnings(sf::st_interpolate_aw(source[arguments[3]], target, extensive = TRUE))
write.csv(data.frame(estimate = moved[[arguments[3]]]), stdout())
