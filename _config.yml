title: covertkit
author: the covertkit developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, build, covertkit-notebooks]

execute:
  execute_notebooks: force  # A cache would miss changes in the library.
  timeout: 600
  run_in_temp: true
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - covertkit_widgets.publishing.sphinx_extension
  recursive_update: true
  config:
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show the check
    nb_code_prompt_hide: Hide the check
    html_context:
      default_mode: light
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
