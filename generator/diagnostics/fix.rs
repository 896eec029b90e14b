//! Changes to the text that an editor can apply for the user.

use super::Place;

#[derive(Debug, Clone)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the language server applies them"))]
pub struct Fix {
    /// What it does, for a menu.
    pub title: String,
    /// Each place with its new text. They do not overlap.
    pub edits: Vec<(Place, String)>,
}

impl Fix {
    pub fn replace(place: Place, text: impl Into<String>) -> Fix {
        let text = text.into();
        let title = if text == " " { "Write a space".to_owned() } else { format!("Write `{}`", text.trim()) };
        Fix { title, edits: vec![(place, text)] }
    }

    pub fn titled(self, title: impl Into<String>) -> Fix {
        Fix { title: title.into(), ..self }
    }
}
