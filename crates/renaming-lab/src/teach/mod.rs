//! Lessons in which the student is the scheduler, and the code is the code that ships.
//!
//! The server keeps no state. A [`Position`] in the URL names a lesson and a schedule, and each
//! request runs that schedule afresh in the simulator. What it comes to is a
//! [`Moment`](moment::Moment), which a [`Board`](boards::Board) draws and narrates, and on which the
//! [`Lesson`](lessons::Lesson) checks its goal.

mod boards;
mod canvas;
mod lessons;
mod moment;
mod pages;
mod play;
mod position;
mod server;

use play::Play;
use position::{Position, Refusal};
pub(crate) use server::Server;

/// Every step of `run` as one page that needs nothing else.
pub(crate) fn lecture(run: &str) -> Result<String, Refusal> {
    Ok(pages::lecture(&Position::of_run(run)?, false)?.into_string())
}

/// The picture after the last step of `run`, as an SVG file.
pub(crate) fn picture(run: &str) -> Result<String, Refusal> {
    let position = Position::of_run(run)?;
    let now = Play::moment_at(&position)?;
    Ok(position.lesson.board.picture(&now).into_file(position.lesson.title))
}
