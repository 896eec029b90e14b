//! `cadmium-gen lsp`.

mod answers;
mod editor;
mod messages;
mod neovim;
mod protocol;
