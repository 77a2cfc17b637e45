//! Moir and Anderson's renaming algorithms: splitter grids, a bitmap and counter trees.
