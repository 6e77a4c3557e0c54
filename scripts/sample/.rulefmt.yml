# The build runs rulefmt and its plugin on this folder, to compile the code that most runs need.
edition: 2
exclude: [vendor/]
