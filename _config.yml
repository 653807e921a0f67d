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
    html_copy_source: false
    html_use_index: false
    html_context:
      default_mode: auto
    html_sidebars:
      "**": [navbar-logo.html, search-button-field.html, chapter-list.html]
    html_theme_options:
      article_header_end: [other-forms.html, theme-switcher.html]
      article_footer_items: [page-end.html]
      secondary_sidebar_items: []  # The sections are listed on the left, which leaves the width to the explorers.
      navbar_persistent: []
      back_to_top_button: false
