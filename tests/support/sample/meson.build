project('sample', 'c', 'cpp')
sample = shared_library('sample', 'jump.c', 'throw.cpp')
test('main', executable('main', 'main.cpp', link_with: sample))
