//! One look for each algorithm: a colour, and for readers without colour a marker and a dash.

use std::collections::HashMap;

use plotters::style::RGBColor;
use renaming_catalogue::families;

/// All are dark enough to read on white. The first six are Okabe and Ito's, for colour-blind readers.
const COLOURS: [u32; 20] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x332288, 0x882255, 0x117733,
    0x999933, 0x8c564b, 0xaa4499, 0x44aa99, 0xcc6677, 0x4d4d4d, 0x7b61ff, 0xb30000, 0x6b8e23,
    0x00586b, 0x8a6d00,
];

/// Outlines around the origin.
const MARKERS: [&[(i32, i32)]; 7] = [
    &[(-2, -4), (2, -4), (4, -2), (4, 2), (2, 4), (-2, 4), (-4, 2), (-4, -2)],
    &[(0, -6), (5, 4), (-5, 4)],
    &[(-4, -4), (4, -4), (4, 4), (-4, 4)],
    &[(0, -6), (5, 0), (0, 6), (-5, 0)],
    &[(0, 6), (5, -4), (-5, -4)],
    &[(0, -7), (2, -2), (7, 0), (2, 2), (0, 7), (-2, 2), (-7, 0), (-2, -2)],
    &[(6, 0), (-4, 5), (-4, -5)],
];

/// The lengths of a dash and of a gap.
const DASHES: [Option<(u32, u32)>; 3] = [None, Some((8, 4)), Some((3, 3))];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Look {
    pub(super) colour: RGBColor,
    pub(super) marker: &'static [(i32, i32)],
    pub(super) dash: Option<(u32, u32)>,
}

impl Look {
    /// For a formula.
    pub(super) const REFERENCE: Self =
        Self { colour: RGBColor(110, 110, 110), marker: &[], dash: Some((2, 4)) };
}

pub(super) struct Palette(HashMap<String, usize>);

impl Palette {
    /// The catalogue's algorithms are placed first, so that they look the same on every page.
    pub(super) fn new() -> Self {
        let groups: Vec<Vec<_>> = families()
            .iter()
            .map(|family| family.algorithms().iter().map(|it| it.name).collect())
            .collect();
        let mut palette = Self(HashMap::new());
        for name in groups.iter().flatten() {
            // An algorithm may be in several families, and must stand out in each.
            let own = groups.iter().filter(|group| group.contains(name));
            let placed = own.flatten().filter(|&&other| palette.0.contains_key(other));
            palette.looks(&placed.chain([name]).copied().collect::<Vec<_>>());
        }
        palette
    }

    /// The looks of `names`, which are drawn together. A new name gets the first that no other has.
    pub(super) fn looks(&mut self, names: &[&str]) -> Vec<Look> {
        let mut taken: Vec<_> =
            names.iter().filter_map(|&name| self.0.get(name).copied()).collect();
        taken.sort_unstable();
        let mut free = (0..).filter(|number| taken.binary_search(number).is_err());
        let look = |&name: &&str| {
            let number = *self.0.entry(name.to_owned()).or_insert_with(|| free.next().unwrap_or(0));
            let [_, red, green, blue] = COLOURS[number % COLOURS.len()].to_be_bytes();
            Look {
                colour: RGBColor(red, green, blue),
                marker: MARKERS[number % MARKERS.len()],
                dash: DASHES[number % DASHES.len()],
            }
        };
        names.iter().map(look).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_familys_algorithms_differ_in_colour_and_without_it() {
        let mut palette = Palette::new();
        for family in families() {
            let names: Vec<_> = family.algorithms().iter().map(|it| it.name).collect();
            let looks = palette.looks(&names);
            for (at, one) in looks.iter().enumerate() {
                for other in &looks[..at] {
                    assert_ne!(one.colour, other.colour, "{}", names[at]);
                    assert_ne!((one.marker, one.dash), (other.marker, other.dash), "{}", names[at]);
                }
            }
        }
    }

    #[test]
    fn an_algorithm_keeps_its_look_in_any_company() {
        let first = Palette::new().looks(&["mine", "sbitmap", "levelarray"]);
        assert_eq!(Palette::new().looks(&["levelarray", "sbitmap"]), [first[2], first[1]]);
        assert!(!first[1..].contains(&first[0]));
    }
}
