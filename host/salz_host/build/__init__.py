"""Makes the files that go to a board. It alone knows mpy-cross.

firmware   the files of a board's package, as source or compiled
layout     which modules share a bundle, and which bundles each feature needs
bundler    joins modules into bundles
compiler   runs mpy-cross
"""
