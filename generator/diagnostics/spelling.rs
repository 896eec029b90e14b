//! What a mistyped name may have meant.

/// The number of characters to insert, delete, replace or swap.
pub use strsim::osa_distance as edit_distance;

/// The first of the candidates that are nearest to `word`, if at most a third of it is wrong, case aside.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (lower_case, tolerance) = (word.to_lowercase(), word.chars().count() / 3);
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len().abs_diff(word.len()) <= word.len() / 3)
        .map(|candidate| (edit_distance(&lower_case, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
