"""From onsets to a pulse: histograms of their intervals, the tempo and the beats."""
