# The build runs rulefmt on this folder, to compile the code that most runs need.
edition: 2
exclude: [vendor/]
