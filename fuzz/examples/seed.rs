//! Writes each target's seeds to `corpus/NAME`, and prints the names.

fn main() -> std::io::Result<()> {
    for target in signalbox_fuzz::chosen() {
        let folder = std::path::Path::new("corpus").join(target.name);
        std::fs::create_dir_all(&folder)?;
        for (index, seed) in (target.seeds)().iter().enumerate() {
            std::fs::write(folder.join(format!("seed-{index}")), seed)?;
        }
        println!("{}", target.name);
    }
    Ok(())
}
