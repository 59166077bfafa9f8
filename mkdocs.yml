site_name: mirpy
site_description: Pulse clarity and perceived speed of music
site_dir: build/site
strict: true
use_directory_urls: false  # so that the pages open from disk, without a server
exclude_docs: /tools/

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from the network; Pygments colours the code instead
  navigation_depth: 2
extra_css: [style.css, code.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - codehilite: {guess_lang: false, css_class: highlight}

hooks: [docs/tools/api.py]

plugins:  # no search, since a browser does not run it on pages that are opened from disk
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/tools/docstrings.py]
            docstring_style: numpy
            # The types and the keywords are in the signatures, which api.py writes.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            docstring_section_style: list
            heading_level: 3
            show_root_toc_entry: false
            show_source: false
            show_bases: false
            show_labels: false

nav:
  - Start here:
      - Which measure to use: index.md
      - Tutorial: tutorial.md
      - The example files: example-files.md
      - Coming from MIRtoolbox: mirtoolbox.md
      - How to cite: citing.md
      - Upgrading: upgrading.md
  - Worked studies:
      - A listening test: listening-test.md
      - Regressors for fMRI and EEG: regressors.md
      - A MATLAB script, ported: matlab-script.md
  - Measures:
      - Pulse clarity: pulse-clarity.md
      - Perceived speed: speed.md
      - Beats and tempo: beats.md
      - Models fitted to listeners: listeners.md
      - Timbre and tonality: timbre-and-tonality.md
      - Curves over time: over-time.md
  - Tasks:
      - Reading audio: audio.md
      - Analysing many files: collections.md
      - Reading your ratings: tables.md
      - Fitting a model to ratings: ratings.md
      - Sweeps: sweeps.md
      - Plots and reports: plots.md
      - Building your own measure: operators.md
  - Reference:
      - Accuracy, time and memory: figures.md
      - Pulse clarity: reference/pulse-clarity.md
      - Speed and beats: reference/speed.md
      - Listener models: reference/listeners.md
      - Audio: reference/audio.md
      - Regression: reference/regression.md
      - Saved files: reference/files.md
      - Operators: reference/operators.md
      - Architecture: architecture.md
  - API:
      - Functions: api/functions.md
      - Operators: api/operators.md
      - Nodes, results and models: api/classes.md
