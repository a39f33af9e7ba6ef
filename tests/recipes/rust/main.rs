// Rust calls C++, which calls back. The argument says what the callback does.
use std::{arch::asm, env, ffi::c_int, panic, process};

extern "C-unwind" {
    fn through_cxx(callback: extern "C-unwind" fn()) -> c_int;
    fn destructors_run() -> c_int;
}

#[no_mangle]
#[inline(never)]
extern "C-unwind" fn panics() {
    panic!("from Rust");
}

extern "C" fn diverted() {
    println!("diverted");
    process::exit(0);
}

// Returns the frame record of its caller.
#[inline(never)]
fn callers_record() -> *mut usize {
    println!("overwriting");
    let own: *const *mut usize;
    unsafe {
        asm!("mov {}, x29", out(reg) own);
        *own
    }
}

#[no_mangle]
#[inline(never)]
extern "C-unwind" fn overwrites_its_return_address() {
    unsafe { callers_record().add(1).write_volatile(diverted as *const () as usize) }
}

fn main() {
    let overwrite = env::args().nth(1).as_deref() == Some("overwrite");
    let callback = if overwrite { overwrites_its_return_address } else { panics };
    let result = panic::catch_unwind(|| unsafe { through_cxx(callback) });
    println!("caught: {}, destructors: {}", result.is_err(), unsafe { destructors_run() });
}
