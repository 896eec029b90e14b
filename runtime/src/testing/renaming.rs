//! Whether two terms are equal but for the names of their fresh variables.
//!
//! Among AC operands that is graph isomorphism. Variables are coloured by where they occur, and only those that this
//! leaves alike are paired by trial.

use super::forest::{EXPECTED, FOUND, Forest, Label, Numbering};
use crate::limits::poll;

pub fn exists(forest: &Forest<'_>) -> bool {
    let mut trials = vec![Trial { colours: vec![0; forest.fresh.len()], variable: None, partners: vec![0] }];
    while let Some(trial) = trials.last_mut().filter(|_| !poll()) {
        let Some(partner) = trial.partners.pop() else {
            trials.pop();
            continue;
        };
        let mut colours = trial.colours.clone();
        if let Some(variable) = trial.variable {
            (colours[variable], colours[partner]) = (forest.fresh.len(), forest.fresh.len());
        }
        let Some(colours) = refined(forest, colours) else { continue };
        let mut sizes = vec![[0; 2]; colours.len()];
        colours.iter().zip(&forest.fresh).for_each(|(&colour, &root)| sizes[colour][root] += 1);
        if sizes.iter().all(|size| size[EXPECTED] == size[FOUND]) {
            let of = |root| (0..colours.len()).filter(move |&variable| forest.fresh[variable] == root);
            let Some(variable) = of(EXPECTED).find(|&variable| sizes[colours[variable]][FOUND] > 1) else {
                return true;
            };
            let partners = of(FOUND).filter(|&partner| colours[partner] == colours[variable]).collect();
            trials.push(Trial { colours, variable: Some(variable), partners });
        }
    }
    false
}

/// An expected variable, and those that it has yet to be paired with. The first trial pairs nothing.
struct Trial {
    colours: Vec<usize>,
    variable: Option<usize>,
    partners: Vec<usize>,
}

/// Splits colours until the variables of each occur alike. Gives nothing once the two terms differ.
fn refined(forest: &Forest<'_>, mut colours: Vec<usize>) -> Option<Vec<usize>> {
    let mut count = 0;
    loop {
        let shapes = Some(forest.shapes(&colours)).filter(|shapes| shapes[EXPECTED] == shapes[FOUND])?;
        let (mut places, mut numbering) = (vec![usize::MAX; shapes.len()], Numbering::default());
        let mut occurrences = vec![Vec::new(); colours.len()];
        for (index, node) in forest.nodes.iter().enumerate() {
            for (position, part) in node.arguments.clone().enumerate() {
                places[part] =
                    numbering.of(vec![places[index], shapes[index], if node.is_unordered { 0 } else { position }]);
            }
            node.notes.clone().for_each(|note| places[note] = numbering.of(vec![places[index], shapes[index]]));
            if let Label::Fresh(variable) = node.label {
                occurrences[variable].push(places[index]);
            }
        }
        let mut numbering = Numbering::default();
        for (colour, mut key) in colours.iter_mut().zip(occurrences) {
            key.sort_unstable();
            key.push(*colour);
            *colour = numbering.of(key);
        }
        if std::mem::replace(&mut count, numbering.len()) == numbering.len() {
            return Some(colours);
        }
    }
}
