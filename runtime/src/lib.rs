//! The runtime of programs compiled by `cadmium-gen`.
