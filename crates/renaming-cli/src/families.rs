//! The families that the commands work on, and their subjects.

use renaming_harness::verify::{Setup, Subject, find};
use renaming_harness::{Error, Family, Listing};
use renaming_sim::check::Plan;

pub(crate) type Families = [Box<dyn Family>];

/// Every family's subjects, the deliberately broken ones included.
pub(crate) fn subjects(families: &Families) -> Vec<Subject> {
    families.iter().flat_map(|family| family.subjects()).collect()
}

/// A family's subject, or the program of a lesson, which only that lesson's page names.
pub(crate) fn subject_named(families: &Families, name: &str) -> Result<Subject, Error> {
    let Some(program) = renaming_lessons::own_programs().find(|program| program.name == name)
    else {
        return find(subjects(families), name);
    };
    let (listing, scenario) = (Listing::new(program.name, program.title), program.scenario);
    let subject = Subject::new(listing, &["lesson"], move |_| Ok(scenario()))
        .property("what the lesson's checker reports; the lesson fixes the threads and sizes")
        .check(Setup::new("lesson", 2, 2, 1), Plan::new().exhaustive(1).random(200));
    Ok(if program.broken { subject.broken() } else { subject })
}
