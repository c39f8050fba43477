program smoothing
  use rows
  !$ use omp_lib
  implicit none
  real(8), allocatable :: u(:)
  integer :: i, threads = 0

  !$ threads = omp_get_max_threads()
  if (threads /= 1) error stop
  u = [(real(i, 8), i = 1, 50)]
  print '(f11.9)', relax(u, 6) * 1.0d0 / sqrt(real(threads, 8))
end program
