! Usage: wave N STEPS. The wave equation on an N by N grid, in array syntax.
program wave
  implicit none
  real(8), allocatable :: height(:, :), speed(:, :)
  character(20) :: argument
  integer :: n, steps, step

  call get_command_argument(1, argument)
  read (argument, *) n
  call get_command_argument(2, argument)
  read (argument, *) steps
  allocate (height(n, n), speed(n, n))
  height(:, :) = 1
  speed(:, :) = 0
  height(n / 2, n / 2) = 2
  do step = 1, steps
    call advance(n, height, speed)
  end do
  print *, height(n / 2, n / 2)
contains
  subroutine advance(n, u, v)
    integer, intent(in) :: n
    real(8), intent(inout) :: u(n, n), v(n, n)

    v(2:n - 1, 2:n - 1) = v(2:n - 1, 2:n - 1) + 0.1d0 * (u(1:n - 2, 2:n - 1) + u(3:n, 2:n - 1) &
      + u(2:n - 1, 1:n - 2) + u(2:n - 1, 3:n) - 4 * u(2:n - 1, 2:n - 1))
    u = u + v
  end subroutine
end program
