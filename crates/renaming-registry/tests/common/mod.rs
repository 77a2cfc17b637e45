//! Shared by the tests, and by the examples' tests.

/// Calls the generic function `$test` with each long-lived algorithm, built for `$capacity` holders.
macro_rules! with_each_algorithm {
    ($capacity:expr, $test:ident) => {
        $test(levelarray::LevelArray::new($capacity));
        $test(moir_anderson::Bitmap::new($capacity));
        $test(moir_anderson::CounterTree::new($capacity));
        $test(moir_anderson::BitmapTree::new($capacity));
        $test(moir_anderson::LongLivedGrid::new($capacity, $capacity));
    };
}

pub(crate) use with_each_algorithm;
