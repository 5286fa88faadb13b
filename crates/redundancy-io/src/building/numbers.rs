//! Numbers that are stored as text, with a decimal point or a decimal comma.

/// The mark that most of a file's numbers have, of those that leave no doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DecimalMark {
    #[default]
    Point,
    Comma,
}

/// Whether the mark could also set off thousands, as in `1,250`.
fn may_group(word: &str, mark: char) -> bool {
    let Some((whole, rest)) = word.trim_start_matches(['+', '-']).split_once(mark) else {
        return false;
    };
    (1..=3).contains(&whole.len())
        && !whole.starts_with('0')
        && rest.len() == 3
        && rest.bytes().all(|byte| byte.is_ascii_digit())
}

fn finite(word: &str) -> Option<f64> {
    let value = if word.is_ascii() && !word.contains(',') {
        word.parse()
    } else {
        word.replace(',', ".").replace('−', "-").parse()
    };
    value.ok().filter(|value: &f64| value.is_finite())
}

impl DecimalMark {
    /// Each text may be a list, as in `(0;-1,5;0)`.
    pub(crate) fn of<'a>(texts: impl Iterator<Item = &'a str>) -> Self {
        let mut lead_of_commas = 0_i64;
        for word in texts.flat_map(|text| text.split([';', '|', '(', ')'])).map(str::trim) {
            let Some(mark) = word.chars().find(|c| matches!(c, '.' | ',')) else { continue };
            if !may_group(word, mark) && finite(word).is_some() {
                lead_of_commas += if mark == ',' { 1 } else { -1 };
            }
        }
        if lead_of_commas > 0 { Self::Comma } else { Self::Point }
    }

    /// The number, or what is wrong with it.
    pub(crate) fn parse(self, word: &str) -> Result<f64, &'static str> {
        if may_group(word, if self == Self::Point { ',' } else { '.' }) {
            return Err(
                "may have a decimal mark or a mark of thousands: write it as the file's other numbers",
            );
        }
        finite(word).ok_or("is not a finite number")
    }
}

#[cfg(test)]
mod tests {
    use super::DecimalMark::{self, Comma, Point};

    #[test]
    fn a_doubtful_mark_is_read_only_if_it_is_the_files() {
        assert_eq!(DecimalMark::of(["1,250", "N1,2", "7"].into_iter()), Point);
        assert_eq!(DecimalMark::of(["1.250", "(0;-1,5;2,25)", "14.2"].into_iter()), Comma);
        assert_eq!([Point.parse("1.250"), Comma.parse("1,250")], [Ok(1.25); 2]);
        assert_eq!([Point.parse("0,125"), Comma.parse("1.25E-1")], [Ok(0.125); 2]);
        for (mark, word) in
            [(Point, "-1,250"), (Comma, "210.000"), (Comma, "1.250,5"), (Point, "inf")]
        {
            assert!(mark.parse(word).is_err(), "{word}");
        }
    }
}
