"""The statistics that lead from a table of predictors to listeners' ratings."""
