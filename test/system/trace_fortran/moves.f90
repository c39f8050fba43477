! Each number here has its level as its value. The case that the argument names moves such numbers, and
! "probe" then takes each to level 100 by counting up from its value. So if every stamp has moved
! with its number, the last level is 100, and holds as many operations as the program prints.
module numbers
  implicit none
  integer :: probed = 0

  type :: inner
    real(8), allocatable :: v(:)
  end type

  type :: tagged
    real(8) :: x = 0
  contains
    procedure :: add_one
    generic :: assignment(=) => add_one
  end type

  type :: outer
    integer :: n = 0
    real(8) :: s = 0
    type(inner) :: parts(2)
    type(tagged) :: tag
    type(outer), allocatable :: next
  end type

  type :: point
    real :: x, y
  end type
contains
  subroutine add_one(to, from)
    class(tagged), intent(inout) :: to
    class(tagged), intent(in) :: from
    to%x = from%x + 1
  end subroutine

  impure elemental real(8) function on_level(level)
    integer, intent(in) :: level
    integer :: i
    on_level = 0
    do i = 1, level
      on_level = on_level + 1
    end do
  end function

  impure elemental subroutine probe(x)
    real(8), value :: x
    integer :: i
    do i = int(x) + 1, 100
      x = x + 1
    end do
    probed = probed + 1
  end subroutine

  subroutine assign(to, from)
    real(8) :: to(:, :), from(:, :)
    to = from
  end subroutine

  ! A section with gaps is copied in, and out again.
  subroutine count_up(x, n)
    integer :: n
    real(8) :: x(n)
    x = x + 1
  end subroutine

  subroutine move(name, a, v, n)
    character(*) :: name
    real(8) :: a(:, :), v(:)
    integer :: n, i
    real(8), allocatable :: w(:), b(:, :)
    real(8), pointer :: p(:)
    class(*), allocatable :: any, anys(:, :)
    type(outer) :: x, y
    type(point), allocatable :: points(:)
    complex(8), allocatable :: z(:)
    character(40) :: text
    real(8) :: r
    namelist /group/ r

    select case (name)
    case ('assignment')
      w = v(n:1:-2)
      w = w(2:)
      call probe(w)
      call assign(a(1:2, 1:2), a(2:3, 3:4))
      v(2:) = v(:n - 1)
      points = [(point(real(v(i)), real(a(1, 1))), i = 1, n)]
      call probe(dble(points%x))
      call probe(dble(points%y))
      z = cmplx(v, v(n:1:-1), 8)
      z = cshift(z, 2)
      call probe(z%re)
      call probe(z%im)
    case ('arguments')
      call count_up(a(2, :), size(a, 2))
    case ('allocate')
      allocate(w, source=v(::2))
      allocate(p(3), source=v(4))
      call probe(w)
      call probe(p)
      deallocate(w, p)
      allocate(w(3), p(3))
      call forget(w)
      call forget(p)
      any = v(3)
      select type (any)
      type is (real(8))
        call probe(any)
      end select
    case ('components')
      x%s = v(1)
      x%parts(2)%v = v
      x%tag%x = v(2)
      allocate(x%next)
      x%next%parts(1)%v = a(3, :)
      y = x
      call probe([y%s, y%parts(2)%v, y%tag%x, y%next%parts(1)%v])
      y%parts = cshift(y%parts, 1)
      call probe(y%parts(1)%v)
    case ('constructor')
      call probe([v(1), (v(i:), a(2, 2), i = 1, n), a])
    case ('forall')
      forall (i = 1:3) a(i, 1:i) = a(1:i, i + 1)
      where (v > 15) v = v(n:1:-1)
    case ('transpose')
      b = transpose(a)
      call probe(b)
      allocate(anys, source=a)
      select type (turned => transpose(anys))
      type is (real(8))
        call probe(turned)
      end select
    case ('reshape')
      call probe(reshape(a(::2, :), [n - 3, 4]))
      call probe(reshape(a, [2, n, 2], pad=v(2:4), order=[2, 3, 1]))
    case ('spread')
      call probe(spread(v(2), 1, n))
      call probe(spread(a, 2, n))
    case ('shift')
      call probe(cshift(v, -n - 2))
      call probe(cshift(a, [1, -2, 7], 2))
      call probe(eoshift(v, 2))
      call probe(eoshift(v, -1, v(3)))
      call probe(eoshift(a, [1, 0, -1, 9], v(:4), 1))
    case ('pack')
      call probe(pack(a, a > 5))
      call probe(pack(a, a > 10, v))
      call probe(unpack(v, a > 8, a))
    case ('transfer')
      z = transfer(a(:, ::2), z)
      call probe(transfer(z, v, 5))
    case ('read')
      text = '0 0 0 0 0 0 0 0'
      read (text, *) a(2, :), v(3)
      r = v(5)
      text = '&group r = 0 /'
      read (text, nml=group)
      call probe(r)
      text = ''
      read (text, *, iostat=i) v(1)
    case ('random')
      call random_number(a(:, 2))
      call forget(a(:, 2))
      a(:, 2) = 0
    case default
      error stop 'no such case'
    end select
    call probe(a)
    call probe(v)
  end subroutine

  ! For numbers that should be on level 0, whatever their values.
  impure elemental subroutine forget(x)
    real(8), value :: x
    integer :: i
    do i = 1, 100
      x = x + 1
    end do
    probed = probed + 1
  end subroutine
end module

program moves
  use numbers
  character(20) :: name
  real(8) :: a(3, 4), v(5)
  integer :: i, j

  call get_command_argument(1, name)
  do j = 1, 4
    do i = 1, 3
      a(i, j) = on_level(i + 3 * (j - 1))
    end do
  end do
  do i = 1, 5
    v(i) = on_level(12 + i)
  end do
  call move(trim(name), a, v, size(v))
  print '(i0)', probed
end program
