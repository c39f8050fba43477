! relax.c, in array syntax.
module rows
  implicit none
contains
  function relax(u, steps) result(peak)
    real(8), intent(inout) :: u(:)
    integer, intent(in) :: steps
    real(8) :: peak, norm
    integer :: step, n

    n = size(u)
    peak = 0
    do step = 1, steps
      u(2:n - 1) = (u(1:n - 2) + u(3:n)) / 3
      norm = sqrt(dot_product(u, u))
      u = u / norm
      peak = max(peak, u(2))
    end do
  end function
end module
