# Per cent coral cover, and the share of it that is bleached, for each transect.
transects <- read.csv("tables/transects.csv")
transects$cover <- 100 * transects$coral_points / transects$points
transects$bleached <- 100 * transects$bleached_points / transects$coral_points
print(transects[c("transect", "depth_m", "cover", "bleached")])
