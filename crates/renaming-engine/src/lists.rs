//! Short lists that keep the order in which their items first appear.

/// `items` in groups that are the `same`.
pub fn grouped<T>(
    items: impl IntoIterator<Item = T>,
    same: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    for item in items {
        match groups.iter_mut().find(|group| same(&group[0], &item)) {
            Some(group) => group.push(item),
            None => groups.push(vec![item]),
        }
    }
    groups
}

/// The first of `items` with each `key`.
pub fn distinct_by<T, K: PartialEq>(
    items: impl IntoIterator<Item = T>,
    key: fn(&T) -> K,
) -> Vec<T> {
    let groups = grouped(items, |one, other| key(one) == key(other));
    groups.into_iter().map(|mut group| group.swap_remove(0)).collect()
}

/// `items` without repeats.
pub fn distinct<T: Clone + PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    distinct_by(items, T::clone)
}
