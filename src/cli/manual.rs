//! PLACEHOLDER
#[derive(clap::Args)]
pub struct Completions {}
impl Completions {
    pub fn run(self) -> Result<super::Exit, crate::error::Stop> {
        Err(crate::error::Stop::Unknown("not supported".into()))
    }
}
#[derive(clap::Args)]
pub struct Man {}
impl Man {
    pub fn run(self) -> Result<super::Exit, crate::error::Stop> {
        Err(crate::error::Stop::Unknown("not supported".into()))
    }
}
