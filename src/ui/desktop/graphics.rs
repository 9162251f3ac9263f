//! The ways to draw the window, in the order that they are tried.

use eframe::{NativeOptions, Renderer};

/// One graphics API that the window can be drawn with.
pub struct Graphics {
    pub name: &'static str,
    /// Sets the options that select this API.
    pub choose: fn(&mut NativeOptions),
}

pub const ALL: &[Graphics] = &[
    Graphics {
        name: "OpenGL",
        choose: |options| options.renderer = Renderer::Glow,
    },
    // Remote Desktop and virtual machines often have no OpenGL.
    #[cfg(windows)]
    Graphics {
        name: "Direct3D",
        choose: |options| use_wgpu(options, eframe::wgpu::Backends::DX12),
    },
    #[cfg(windows)]
    Graphics {
        name: "Vulkan",
        choose: |options| use_wgpu(options, eframe::wgpu::Backends::VULKAN),
    },
];

/// One backend at a time, because wgpu gives up if the adapter that it likes best does not work.
#[cfg(windows)]
fn use_wgpu(options: &mut NativeOptions, backends: eframe::wgpu::Backends) {
    options.renderer = Renderer::Wgpu;
    if let eframe::egui_wgpu::WgpuSetup::CreateNew(setup) = &mut options.wgpu_options.wgpu_setup {
        setup.instance_descriptor.backends = backends;
    }
}
