//! Matching names however they are spelled.

use super::number::narrow;

/// A name in lower case, without spaces, punctuation or a unit in brackets:
/// `Strike Price (USD)` and `strike_price` are both `strikeprice`.
pub(crate) fn key(name: &str) -> String {
    letters(split_unit(name).0).collect()
}

/// Whether two words differ only in case, width, spaces and punctuation.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    a == b || letters(a).eq(letters(b))
}

fn letters(text: &str) -> impl Iterator<Item = char> {
    text.chars().map(narrow).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
}

/// The words of a name in lower case, cut at punctuation and at humps: `usd_Rate`, `StrikePx`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in name.chars() {
        let is_hump = c.is_uppercase() && spaced.ends_with(char::is_lowercase);
        spaced.extend(is_hump.then_some(' ').into_iter().chain([c]));
    }
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// The value of `--column` that reads the column `title` as `field`, as it is typed in a shell.
pub(crate) fn flag_value(field: &str, title: &str) -> String {
    let is_plain = title.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    if is_plain { format!("{field}={title}") } else { format!("'{field}={title}'") }
}

/// The unit that a column's name ends with: `days` in `Maturity (days)`, `%` in `rate %`.
pub(crate) fn unit(name: &str) -> Option<&str> {
    split_unit(name).1.or_else(|| name.contains('%').then_some("%"))
}

fn split_unit(name: &str) -> (&str, Option<&str>) {
    let inner = name.trim_end().strip_suffix([')', ']', '）']);
    match inner.and_then(|inner| inner.rsplit_once(['(', '[', '（'])) {
        Some((name, unit)) if !name.is_empty() => (name, Some(unit.trim())),
        _ => (name, None),
    }
}

/// The candidate that `word` is most likely a slip for: the nearest within one edit, or two if it
/// is long.
pub(crate) fn closest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    /// Words of this many letters can take two slips and still be recognised.
    const LONG_WORD: usize = 7;
    let word = key(word);
    let near = candidates.into_iter().filter_map(|candidate| {
        let known = key(candidate);
        let allowed = if known.len() >= LONG_WORD { 2 } else { 1 };
        let comparable = word.len().abs_diff(known.len()) <= allowed;
        let distance = comparable.then(|| strsim::osa_distance(&word, &known))?;
        (distance <= allowed && distance < known.len()).then_some((distance, candidate))
    });
    near.min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_lose_case_spacing_and_units() {
        assert_eq!(key(" Strike_Price (USD) "), "strikeprice");
        assert_eq!(unit("Maturity [days]"), Some("days"));
        assert_eq!(unit("rate %"), Some("%"));
        assert_eq!(unit("rate"), None);
        assert!(same_word("ＰＵＴ", "put"));
    }

    #[test]
    fn slips_are_recognised_and_other_words_are_not() {
        let names = ["strike", "maturity", "rate"];
        assert_eq!(closest("Stirke", names), Some("strike"));
        assert_eq!(closest("maturty", names), Some("maturity"));
        assert_eq!(closest("trader", names), None);
    }
}
