#pragma once
enum
{
	once = 300
};
