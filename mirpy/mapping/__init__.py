"""From a table of predictors to listeners' ratings."""
