! The first argument names a case. It runs by an intrinsic, or with a second argument by plain loops.
! Inputs stand on different levels, and each result gets a chain of its own length, so the two
! traces are equal only if the same numbers met.
module cases
  implicit none
  integer :: used = 0
contains
  impure elemental real(8) function raised(x, levels)
    real(8), intent(in) :: x
    integer, intent(in) :: levels
    integer :: i
    raised = x
    do i = 1, levels
      raised = raised / 1.01d0
    end do
  end function

  impure elemental subroutine show(x)
    real(8), intent(in) :: x
    used = used + 1
    print '(es12.4)', raised(x, 7 * used)
  end subroutine

  subroutine by_intrinsic(name, a, b, z)
    character(*) :: name
    real(8) :: a(:, :), b(:, :)
    complex(8) :: z(:), c

    select case (name)
    case ('sum')
      call show(sum(a))
      call show(sum(a, a > 4))
    case ('sum_dim')
      call show(sum(a, 2))
      call show(sum(a, 1, a > 4))
    case ('product')
      call show(product(a))
      call show(product(a, 1))
    case ('maxval')
      call show(maxval(a, 1))
      call show(minval(a, 2, a > 0))
    case ('maxloc')
      call show(dble(maxloc(a, 2)))
      call show(dble(findloc(b, b(2, 2))))
    case ('norm2')
      call show(norm2(a))
      call show(norm2(a, 2))
    case ('dot_product')
      call show(dot_product(a(2, :), b(:, 1)))
    case ('matmul')
      call show(matmul(a, b))
      call show(matmul(a, b(:, 2)))
      call show(matmul(a(3, :), b))
      call show(matmul(transpose(a), b(:3, :)))
    case ('complex')
      c = sum(z)
      call show([c%re, c%im])
      c = dot_product(cmplx(a(2, :), 0, 8), z)
      call show([c%re, c%im])
      c = product(z)
      call show([c%re, c%im])
    end select
  end subroutine

  real(8) function dot(x, y)
    real(8) :: x(:), y(:)
    integer :: k
    dot = 0
    do k = 1, size(x)
      dot = dot + x(k) * y(k)
    end do
  end function

  ! By the operator, over the elements that are above the limit if there is one.
  real(8) function fold(operator, x, limit)
    character :: operator
    real(8) :: x(:)
    integer, optional :: limit
    integer :: k
    fold = merge(1, 0, operator == '*')
    if (operator == '<') fold = huge(fold)
    do k = 1, size(x)
      if (present(limit)) then
        if (.not. x(k) > limit) cycle
      end if
      if (operator == '+') fold = fold + x(k)
      if (operator == '*') fold = fold * x(k)
      if (operator == '>') fold = max(fold, x(k))
      if (operator == '<') fold = min(fold, x(k))
    end do
  end function

  subroutine by_loops(name, a, b, z)
    character(*) :: name
    real(8) :: a(:, :), b(:, :), flat(size(a))
    complex(8) :: z(:), c
    integer :: i, j, best

    flat = [((a(i, j), i = 1, 3), j = 1, 4)]
    select case (name)
    case ('sum')
      call show([fold('+', flat), fold('+', flat, 4)])
    case ('sum_dim')
      call show([(fold('+', a(i, :)), i = 1, 3), (fold('+', a(:, j), 4), j = 1, 4)])
    case ('product')
      call show([fold('*', flat), (fold('*', a(:, j)), j = 1, 4)])
    case ('maxval')
      call show([(fold('>', a(:, j)), j = 1, 4), (fold('<', a(i, :), 0), i = 1, 3)])
    case ('maxloc')
      do i = 1, 3
        best = 1
        do j = 2, 4
          if (a(i, j) > a(i, best)) best = j
        end do
        call show(dble(best))
      end do
      do i = 0, 7
        if (b(mod(i, 4) + 1, i / 4 + 1) == b(2, 2)) exit
      end do
      call show(dble([mod(i, 4) + 1, i / 4 + 1]))
    case ('norm2')
      call show([sqrt(dot(flat, flat)), (sqrt(dot(a(i, :), a(i, :))), i = 1, 3)])
    case ('dot_product')
      call show(dot(a(2, :), b(:, 1)))
    case ('matmul')
      call show([((dot(a(i, :), b(:, j)), i = 1, 3), j = 1, 2), (dot(a(i, :), b(:, 2)), i = 1, 3)])
      call show([(dot(a(3, :), b(:, j)), j = 1, 2), ((dot(a(:, i), b(:3, j)), i = 1, 4), j = 1, 2)])
    case ('complex')
      c = 0
      do i = 1, size(z)
        c = c + z(i)
      end do
      call show([c%re, c%im])
      c = 0
      do i = 1, size(z)
        c = c + cmplx(a(2, i), 0, 8) * z(i)
      end do
      call show([c%re, c%im])
      c = 1
      do i = 1, size(z)
        c = c * z(i)
      end do
      call show([c%re, c%im])
    end select
  end subroutine
end module

program sums
  use cases
  character(20) :: name
  real(8) :: a(3, 4), b(4, 2)
  complex(8) :: z(4)
  integer :: i, j

  call get_command_argument(1, name)
  do j = 1, 4
    do i = 1, 3
      a(i, j) = raised(dble(i + 3 * j), mod(5 * i + 7 * j, 13))
    end do
    b(j, 1) = raised(2d0, 3 * j)
    b(j, 2) = raised(3d0, 20 - 4 * j)
    z(j) = cmplx(a(1, j), b(j, 2), 8)
  end do
  if (command_argument_count() == 1) then
    call by_intrinsic(trim(name), a, b, z)
  else
    call by_loops(trim(name), a, b, z)
  end if
end program
