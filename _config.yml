title: covertkit
author: the covertkit developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, build, covertkit-notebooks]

execute:
  execute_notebooks: "off"  # The extension runs the chapters, on every core, and passes them on as notebooks.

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
    nb_custom_formats:
      .md: myst_nb.core.read.standard_nb_read
    nb_code_prompt_show: Show the check
    nb_code_prompt_hide: Hide the check
    html_context:
      default_mode: light
    html_theme_options:
      navbar_persistent: []
      use_download_button: false
