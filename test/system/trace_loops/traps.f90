! After each loop's first line stands its verdict, and perhaps a part of its reason.
module fields
  implicit none
  integer, parameter :: n = 12
  real(8), allocatable :: grid(:, :)
  real(8) :: total = 0
  type point
    real(8) :: x, y
  end type
contains
  subroutine add_to(sum, term)
    real(8) :: sum, term
    sum = sum + term
  end subroutine

  subroutine set_row(i, value)
    integer :: i, j
    real(8) :: value, work(n)
    do j = 1, n ! parallel
      work(j) = value * j
    end do
    grid(i, :) = work
  end subroutine

  subroutine scalars(a, x, most, k)
    real(8) :: a(:), x(n), most, s, t
    complex(8) :: z, sums(2)
    logical :: all_small
    integer :: i, k
    s = 0; z = 0; sums = 0; all_small = .true.
    do i = 1, n ! parallel: "t" is private
      t = x(i) * 2
      a(i) = t + t
    end do
    do i = n, 2, -1 ! sequential: "a" carries an anti dependence at distance 1
      a(i) = a(i - 1)
    end do
    do i = 1, n ! reduction: "most" (by max
      most = max(most, abs(x(i)))
    end do
    do i = 1, n ! reduction: "total" (by min
      if (x(i) < total) total = x(i)
    end do
    do i = 1, n ! reduction: "s" (by +
      call add_to(s, x(i))
    end do
    do i = 1, n ! reduction: "z" (by +
      z = z + cmplx(x(i), 1, 8)
    end do
    do i = 1, n ! reduction: "sums" (by +
      sums(mod(i, 2) + 1) = sums(mod(i, 2) + 1) + cmplx(x(i), 1, 8)
    end do
    do i = 1, n ! reduction: "all_small" (by &&
      all_small = all_small .and. x(i) < 100
    end do
    do i = 1, n ! parallel: "k" steps by a constant
      k = k + 1
      a(k) = x(i)
    end do
    do i = 1, n ! sequential: It can be left early
      if (x(i) == 77) exit
    end do
    do i = 1, n ! parallel: The iterations are independent.
      if (x(i) < 0) cycle
      a(i) = sqrt(x(i))
    end do
    do i = 1, n ! parallel: It could stop the program
      if (x(i) == 77) stop 1
      a(i) = 0
    end do
    t = 100
    do while (t > 1) ! sequential: "t" carries a flow
      t = t / 2
    end do
    do concurrent (i = 1:n) ! parallel
      a(i) = t
    end do
    if (all_small) total = total + s + real(z + sums(1))
  end subroutine

  subroutine arrays(a, x)
    real(8) :: a(n), x(n), w(n), square(n, n)
    real(8), allocatable :: own(:)
    integer :: i, j
    square = 1
    a = x * 2 + cshift(x, 1)
    do i = 1, n ! parallel
      call set_row(i, x(i))
    end do
    do i = 1, n ! parallel: "w" is private
      w = x * i
      a(i) = sum(w) + maxval(w) + dot_product(w, x)
    end do
    do i = 2, n ! sequential: "grid" carries a flow dependence at distance 1
      grid(:, i) = grid(:, i - 1)
    end do
    do i = 1, n ! sequential: "a" carries a flow
      a(i) = sum(a)
    end do
    do i = 2, n ! sequential: "grid" carries a flow
      grid(:, i) = matmul(square, grid(:, i - 1))
    end do
    do i = 1, n ! parallel
      grid(:, i) = matmul(square, x)
    end do
    do i = 1, n ! parallel
      allocate(own(i))
      own = x(i)
      a(i) = sum(own)
      deallocate(own)
    end do
    do j = 2, n ! wavefront: "grid"
      do i = 2, n ! sequential
        grid(i, j) = grid(i - 1, j) + grid(i, j - 1)
      end do
    end do
    do i = 1, 2 ! sequential: It draws random numbers
      call random_number(a(i))
    end do
    do i = 1, 2 ! sequential: It prints
      print *, i
    end do
  end subroutine

  subroutine records(x)
    real(8) :: x(n)
    type(point) :: points(n)
    character(len=4) :: names(n), letters
    integer :: i
    names = 'ab'; letters = ''
    do i = 1, n ! parallel
      points(i) = point(x(i), 1)
    end do
    do i = 1, n ! parallel
      if (names(i) == 'ab') x(i) = len_trim(names(i)) + index(names(i), 'b')
    end do
    do i = 2, n ! sequential: "names" carries a flow
      if (names(i - 1) /= 'c') names(i) = 'd'
    end do
    do i = 1, n ! sequential: "letters" carries an output
      letters(mod(i, 3) + 1:mod(i, 3) + 1) = 'a'
    end do
    print *, letters
  end subroutine
end module

program traps
  use fields
  implicit none
  real(8) :: a(n), x(n), most, carried
  integer :: i, k
  common /shared/ most, carried
  allocate(grid(n, n))
  most = 0; k = 0; carried = 0
  do 10 i = 1, n ! parallel
    x(i) = 3 * sin(real(i, 8))
10 continue
  do i = 1, n ! sequential: "carried" carries a flow
    carried = carried / 2 + x(i)
  end do
  call scalars(a, x, most, k)
  call arrays(a, x)
  call records(x)
end program
