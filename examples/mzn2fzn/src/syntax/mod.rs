//! MiniZinc text to one term: the list of a model's items. `rules/model/scopes.cd` shows each kind of node.

mod collections;
mod cursor;
mod expressions;
mod items;
mod lexer;
mod tree;

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};

use cadmium_runtime::Term;

use crate::source::{Error, Fault, Source, Sources};
use cursor::Parser;
use items::Include;
use lexer::Lexer;
pub use tree::ESCAPE;

/// The files of MiniZinc's library whose predicates the rules define. These need no include.
const BUILT_IN: &str = "globals stdlib all_different alldifferent all_different_int alldifferent_except \
    alldifferent_except_0 all_different_except all_different_except_0 all_equal among among_fn arg_max arg_min \
    at_least at_most atleast atmost bin_packing bin_packing_capa bin_packing_load bin_packing_load_fn circuit count \
    count_eq count_fn count_geq count_gt count_leq count_lt count_neq cumulative decreasing diffn diffn_nonstrict \
    disjunctive disjunctive_strict distribute element exactly global_cardinality global_cardinality_closed \
    global_cardinality_closed_fn global_cardinality_fn global_cardinality_low_up global_cardinality_low_up_closed \
    increasing inverse inverse_fn knapsack lex2 lex_chain_less lex_chain_lesseq lex_greater lex_greatereq lex_less \
    lex_lesseq maximum member minimum nvalue nvalue_fn regular regular_set seq_precede_chain sliding_sum sort \
    strict_lex2 strictly_decreasing strictly_increasing subcircuit symmetric_all_different table value_precede \
    value_precede_chain";

/// Parses the inputs and what they include, keeping the texts in `sources` for later messages.
pub fn parse(inputs: Vec<Source>, sources: &mut Sources) -> Result<Term, Error> {
    let mut seen: HashSet<PathBuf> = inputs.iter().filter_map(|input| input.path.canonicalize().ok()).collect();
    let mut pending = VecDeque::from(inputs);
    let mut items = Vec::new();
    while let Some(source) = pending.pop_front() {
        let (start, source) = sources.add(source);
        let folder = source.path.parent().unwrap_or(Path::new("")).to_owned();
        let mut parser = Parser::new(Lexer::new(&source.text, start));
        let includes = parser.model(&mut items);
        for include in parser.finish(includes).map_err(|fault| sources.locate(fault))? {
            if let Some(path) = find(include, &folder).map_err(|fault| sources.locate(fault))?
                && seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone()))
            {
                pending.push_back(Source::read(&path)?);
            }
        }
    }
    Ok(Term::list(items))
}

/// The file to read, or `None` if it is built in.
fn find(Include { file, place }: Include, folder: &Path) -> Result<Option<PathBuf>, Fault> {
    let path = folder.join(&file);
    if path.is_file() {
        Ok(Some(path))
    } else if BUILT_IN.split_whitespace().any(|stem| file.strip_suffix(".mzn") == Some(stem)) {
        Ok(None)
    } else {
        Err(Fault { place, message: format!("`{file}` is neither beside this file nor one of the supported globals") })
    }
}
