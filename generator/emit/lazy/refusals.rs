//! Features that have no sound lazy meaning.

use crate::rules::{Foreign, Program, Refusal};

/// The bundled modules whose functions act on the world, where the order and the number of calls matter.
const MODULES_WITH_EFFECTS: [&str; 2] = ["io", "mutable"];

pub fn refuse_effects(program: &Program) -> Result<(), Refusal> {
    let Some((module, first)) = program.foreign.iter().find_map(|foreign| Some((module_of(foreign)?, foreign))) else {
        return Ok(());
    };
    let message = format!(
        "the lazy strategy cannot import `{module}`: an effect would happen only if, and when, its result is demanded; \
         use `--strategy eager`"
    );
    Err(Refusal { message, source: first.source.clone() })
}

fn module_of(foreign: &Foreign) -> Option<&'static str> {
    let module = foreign.native_path()?.split("::").next()?;
    MODULES_WITH_EFFECTS.into_iter().find(|&known| known == module)
}
