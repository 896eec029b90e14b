//! What the editor is told, a feature to a file.

mod built_ins;
pub mod colours;
pub mod completion;
pub mod hover;
pub mod messages;
pub mod navigation;
pub mod outline;

use std::path::PathBuf;

use cadmium_runtime::syntax::Span;
use lsp_types::Uri;

use super::program::{Meaning, Program, Role};
use super::text::Text;
use super::tokens::{clause_around, is_name, name_of, touches};
use super::workspace::{Workspace, path_of};

/// The file that a request is about.
pub struct Subject<'a> {
    workspace: &'a Workspace,
    path: PathBuf,
    /// The largest that reads it.
    program: &'a Program,
    text: &'a Text,
}

impl<'a> Subject<'a> {
    pub fn new(workspace: &'a Workspace, uri: &Uri) -> Option<Subject<'a>> {
        let path = path_of(uri);
        let program = *workspace.programs_with(&path).first()?;
        Some(Subject { workspace, text: &program.texts[&path], path, program })
    }

    /// The name at the cursor, and what it means. In a clause that cannot be read it has no arity, and may mean several.
    fn meanings_at(&self, offset: usize) -> Option<(Span, Vec<Meaning>)> {
        let (text, index) = (self.text.as_str(), self.program.index());
        let token =
            clause_around(text, offset).into_iter().rfind(|token| is_name(token) && touches(token.span, offset));
        match index.occurrence_at(&self.path, offset) {
            Some(occurrence) => Some((occurrence.span, vec![occurrence.meaning.clone()])),
            None => Some((token?.span, self.guesses(name_of(text, token?)))),
        }
    }

    fn guesses(&self, name: &str) -> Vec<Meaning> {
        let index = self.program.index();
        let built_in = built_ins::all().filter(|built_in| built_in.name == name).map(built_ins::BuiltIn::meaning);
        let mut meanings: Vec<_> = built_in.collect();
        if meanings.is_empty() {
            let visible = index.namesakes(name).filter(|functor| index.is_visible(functor, &self.path));
            meanings.extend(visible.map(|functor| Meaning::Symbol(functor.clone(), Role::Used)));
        }
        meanings
    }
}
